"""`size-line`: the dilute line of least power, in one bore or stepped."""
