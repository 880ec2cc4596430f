title: Grow the web tier
description: Makes web servers, tries a version on one, and then rolls it out to the rest
inputs:
  version: {title: Version, choices: {file: versions}}
  count: {title: How many servers, type: integer, minimum: 2, maximum: 9, default: 3}
steps:
  - name: make
    operate: playbook
    request: {targets: [localhost], playbook: make.yml, extra_vars: {count: {$input: count}}}
  - name: find
    refresh: inventory
  - name: canary
    operate: playbook
    request: {targets: [canary], playbook: configure.yml, extra_vars: {version: {$input: version}}}
    retries: 1
    delay: 1s
  - name: soak
    wait: 2s
  - name: record
    after: {success: [canary]}
    operate: facter
    request: {targets: [canary], filter: ansible_hostname}
  - name: rest
    after: {success: [soak, record]}
    operate: playbook
    request: {targets: ['new:!canary'], playbook: configure.yml, extra_vars: {version: {$input: version}}}
  - name: enrol
    operate: playbook
    request: {targets: [localhost], playbook: enrol.yml}
    stats_as_vars: true
on_failure:
  - name: undo
    operate: playbook
    request: {targets: [localhost], playbook: remove.yml}
    stats_as_vars: true
