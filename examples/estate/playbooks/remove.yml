- name: Remove the new servers
  hosts: localhost
  gather_facts: false
  tasks:
    - name: Remove their directories
      file: {path: '{{ playbook_dir }}/../machines/{{ item }}', state: absent}
      loop: '{{ made | default([]) }}'
