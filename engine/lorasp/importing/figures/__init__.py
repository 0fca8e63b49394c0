"""The numbers in the cells: their units, what they are counted per, and which rows make one figure."""
