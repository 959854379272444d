"""Binary decision diagrams, and how a circuit becomes one."""
