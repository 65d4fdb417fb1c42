"""A whole study: its plan, its steps, and the public functions that run one and open one."""
