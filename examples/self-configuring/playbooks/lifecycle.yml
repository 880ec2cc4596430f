# Each tag is an event in the life of a small web server.
- name: Look after this machine's web server
  hosts: self
  gather_facts: false
  vars:
    home: '{{ inventory_dir }}/site'
    greeting: Hello
    port: 8080
    is_running: 'test -s pid && kill -0 "$(cat pid)" 2>/dev/null'
  module_defaults:
    ansible.builtin.shell:
      chdir: '{{ home }}'

  tasks:
    - name: Create its directories
      ansible.builtin.file:
        path: '{{ home }}/public'
        state: directory
        mode: '0755'
      tags: [install]

    - name: Write its page
      ansible.builtin.copy:
        dest: '{{ home }}/public/index.html'
        content: '{{ greeting | e }}'
        mode: '0644'
      tags: [install, config-changed]

    - name: Start it
      ansible.builtin.shell: |
        {{ is_running }} && exit
        nohup {{ ansible_playbook_python | quote }} -m http.server --bind 127.0.0.1 --directory public {{ port | int }} >log 2>&1 &
        echo $! | tee pid
      register: start
      changed_when: start.stdout != ''
      tags: [start]

    - name: Wait until it answers
      ansible.builtin.wait_for:
        port: '{{ port | int }}'
        timeout: 30
      tags: [start]

    - name: Stop it
      ansible.builtin.shell: '{{ is_running }} && kill "$(cat pid)" && echo stopped; rm -f pid'
      register: stop
      changed_when: stop.stdout != ''
      tags: [never, stop]
