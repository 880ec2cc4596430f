"""What EXEd's Ansible plugins share. It runs inside ansible-playbook and its workers."""
