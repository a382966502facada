"""Writes fault trees and block diagrams in the Open-PSA Model Exchange Format."""
