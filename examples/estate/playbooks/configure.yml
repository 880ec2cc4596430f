- name: Configure servers
  hosts: web
  gather_facts: false
  tasks:
    - name: Install the version
      copy: {content: '{{ version }}', dest: '{{ playbook_dir }}/../machines/{{ inventory_hostname }}/version'}
    - name: Check its health
      assert: {that: version != 'broken', fail_msg: It does not answer}
