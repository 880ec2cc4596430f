- name: Enrol the new servers
  hosts: localhost
  gather_facts: false
  tasks:
    - name: Take their marks off
      file: {path: '{{ playbook_dir }}/../machines/{{ item.0 }}/{{ item.1 }}', state: absent}
      loop: "{{ made | product(['new', 'canary']) | list }}"
