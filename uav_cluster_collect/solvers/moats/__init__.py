"""A lower bound for fields of any size: the linear relaxation, solved roughly from its dual."""
