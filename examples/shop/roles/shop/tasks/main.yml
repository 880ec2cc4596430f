- name: Make the directory
  ansible.builtin.file: { path: '{{ shop_root }}', state: directory, mode: '0755' }

- name: Set the version
  ansible.builtin.copy:
    dest: '{{ shop_root }}/version'
    content: "{{ version }}\n"
    mode: '0644'
