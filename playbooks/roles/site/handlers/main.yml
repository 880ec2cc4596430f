- name: Note the time of the change
  ansible.builtin.file:
    path: '{{ site_root }}/.updated'
    state: touch
    mode: '0644'
