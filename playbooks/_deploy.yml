# POST /deploy runs this playbook. EXEd sets _targets (host names) and _role.
- name: 'Deploy {{ _role }}'
  hosts: '{{ _targets }}'
  roles:
    - '{{ _role }}'
