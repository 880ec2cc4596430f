# Every host is a stand-in: a folder on this machine.
ansible_connection: local
ansible_python_interpreter: '{{ ansible_playbook_python }}'
shop_root: '{{ playbook_dir }}/stand-ins/{{ stage }}/{{ inventory_hostname }}'
