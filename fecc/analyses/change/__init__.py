"""Has it changed from one period to another?"""
