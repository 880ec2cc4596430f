description: Release the site with a new title
inputs:
  title: {type: string, maxLength: 60, description: The heading of the page}
steps:
  - name: plan
    operate: deploy
    request: {targets: [web], role: site, extra_vars: {site_title: {$input: title}}, check: true, diff: true}
  - name: sign-off
    approve: The plan above is what will change. Release it?
  - name: release
    operate: deploy
    request: {targets: [web], role: site, extra_vars: {site_title: {$input: title}}}
