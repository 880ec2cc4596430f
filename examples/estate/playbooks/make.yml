- name: Make servers
  hosts: localhost
  gather_facts: false
  vars:
    home: '{{ playbook_dir }}/../machines'
    first: "{{ groups.web | default([]) | length + 1 }}"
    names: "{{ range(first | int, first | int + count) | map('regex_replace', '^', 'web') | list }}"
  tasks:
    - name: Make their directories
      file: {path: '{{ home }}/{{ item }}', state: directory}
      loop: '{{ names }}'
    - name: Mark them as new, and the first as the canary
      copy: {content: '', dest: '{{ home }}/{{ item.0 }}/{{ item.1 }}'}
      loop: "{{ names | product(['made', 'new']) | list + [[names.0, 'canary']] }}"
    - name: Tell later steps which they are
      set_stats: {data: {made: '{{ names }}'}, aggregate: false}
