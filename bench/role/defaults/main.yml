shop_home: '{{ shop_root }}/{{ inventory_hostname }}'
shop_port: 8080
shop_workers: '{{ [ansible_facts.processor_vcpus | default(1) * 2, 4] | max }}'
shop_uses_tls: false
shop_folders: [conf, conf/sites, log, run]
shop_sites:
  - { name: store, domain: store.example.com }
  - { name: admin, domain: admin.example.com }
  - { name: static, domain: static.example.com }
shop_limits: { open_files: 4096, processes: 512 }
