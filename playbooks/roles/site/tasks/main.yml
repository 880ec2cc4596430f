- name: Create the site's directory
  ansible.builtin.file:
    path: '{{ site_root }}'
    state: directory
    mode: '0755'
  tags: [install]

- name: Write the front page
  ansible.builtin.template:
    src: index.html.j2
    dest: '{{ site_root }}/index.html'
    mode: '0644'
  notify: Note the time of the change
  tags: [content]
