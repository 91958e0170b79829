"""Runs a program with a virtual panel behind its devices. server/preload is the other half."""
