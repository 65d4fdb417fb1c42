"""Which series go to extremes together?"""
