"""Spares Ansible's controller work that cannot change a result. docs/architecture.md says how."""
