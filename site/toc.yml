- name: Manual
  href: manual/
- name: API
  href: ../artifacts/api/
- name: Changelog
  href: ../CHANGELOG.md
