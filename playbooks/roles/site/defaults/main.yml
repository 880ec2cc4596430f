site_root: '~/site'
site_title: It works
