"""Turning columns, frames and given counts into count tables."""
