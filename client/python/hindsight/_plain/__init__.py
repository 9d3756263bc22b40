"""Reads plainly named columns, for an installation that lacks the command's compiled reader."""
