"""What users touch: the parent, the element, and one subclass for each kind of base ring."""
