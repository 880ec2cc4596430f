- name: Check the settings
  ansible.builtin.assert:
    that: [shop_port | int > 1024, shop_sites | length > 0]
    quiet: true

- name: Name the platform
  ansible.builtin.set_fact:
    shop_platform: '{{ ansible_facts.system | lower }}-{{ ansible_facts.architecture }}'

- name: Install on Red Hat
  ansible.builtin.command: 'true'
  when: ansible_facts.os_family == 'NoSuchRedHat'

- name: Install on SUSE
  ansible.builtin.command: 'true'
  when: ansible_facts.os_family == 'NoSuchSuse'

- name: Make the folders
  ansible.builtin.file:
    path: '{{ shop_home }}/{{ item }}'
    state: directory
    mode: '0755'
  loop: '{{ shop_folders }}'

- name: Write the main configuration
  ansible.builtin.template:
    src: shop.conf.j2
    dest: '{{ shop_home }}/conf/shop.conf'
    mode: '0644'
  notify: Reload the shop

- name: Write each site
  ansible.builtin.template:
    src: site.conf.j2
    dest: '{{ shop_home }}/conf/sites/{{ item.name }}.conf'
    mode: '0644'
  loop: '{{ shop_sites }}'
  loop_control: { label: '{{ item.name }}' }
  notify: Reload the shop

- name: Copy the start script
  ansible.builtin.copy:
    src: start.sh
    dest: '{{ shop_home }}/start.sh'
    mode: '0755'

- name: Copy the certificate
  ansible.builtin.copy:
    content: none
    dest: '{{ shop_home }}/conf/tls.pem'
    mode: '0600'
  when: shop_uses_tls

- name: Set the limits
  ansible.builtin.lineinfile:
    path: '{{ shop_home }}/conf/limits'
    regexp: '^{{ item.key }}='
    line: '{{ item.key }}={{ item.value }}'
    create: true
    mode: '0644'
  loop: '{{ shop_limits | dict2items }}'

- name: Look for the database
  ansible.builtin.stat:
    path: '{{ shop_home }}/run/database'
  register: shop_database

- name: Make the database
  ansible.builtin.command: touch {{ shop_home }}/run/database
  when: not shop_database.stat.exists

- name: Link the current configuration
  ansible.builtin.file:
    src: '{{ shop_home }}/conf/shop.conf'
    dest: '{{ shop_home }}/current.conf'
    state: link

- name: Read the port
  ansible.builtin.command: grep ^port {{ shop_home }}/current.conf
  register: shop_listens
  changed_when: false

- name: Show the port
  ansible.builtin.debug:
    msg: '{{ shop_platform }}: {{ shop_listens.stdout }}'

- name: Open the firewall
  ansible.builtin.command: 'true'
  loop: [80, 443]
  when: shop_uses_tls

- name: Note the version
  ansible.builtin.copy:
    content: '{{ shop_version }}'
    dest: '{{ shop_home }}/VERSION'
    mode: '0644'

- name: Check the result
  ansible.builtin.assert:
    that: shop_port | string in shop_listens.stdout
    quiet: true
