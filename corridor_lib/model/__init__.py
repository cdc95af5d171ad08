"""What the problem is, and what a design costs. Start at ``corridor``, then ``evaluation``."""
