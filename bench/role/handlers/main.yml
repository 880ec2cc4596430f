- name: Reload the shop
  ansible.builtin.command: touch {{ shop_home }}/run/reloaded
