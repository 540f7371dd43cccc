- name: Start
- name: D-Bus in five minutes
  href: ../../docs/concepts.md
- name: Tutorial
  href: ../../docs/tutorial.md
- name: The dbusgen tool
  href: ../../docs/tool.md
- name: Moving from Tmds.DBus
  href: ../../docs/from-tmds.md
- name: Guides
- name: Clients
  href: ../../docs/clients.md
- name: Services
  href: ../../docs/services.md
- name: Bindings from XML
  href: ../../docs/xml.md
- name: Types and attributes
  href: ../../docs/types.md
- name: Connections and threading
  href: ../../docs/connections.md
- name: Hosting
  href: ../../docs/hosting.md
- name: Testing
  href: ../../docs/testing.md
- name: Low-level API
  href: ../../docs/low-level.md
- name: Ready-made
- name: The desktop
  href: ../../docs/desktop.md
- name: Bluetooth
  href: ../../docs/bluetooth.md
- name: NetworkManager
  href: ../../docs/network.md
- name: systemd and logind
  href: ../../docs/systemd.md
- name: polkit
  href: ../../docs/polkit.md
- name: Recipes for a device
  href: ../../docs/recipes.md
- name: Look up
- name: Troubleshooting
  href: ../../docs/troubleshooting.md
- name: Diagnostics
  href: ../../docs/diagnostics.md
- name: XML diagnostics
  href: ../../docs/xml-diagnostics.md
- name: Limits and trust
  href: ../../docs/limits.md
- name: Performance
  href: ../../docs/performance.md
- name: Soak and fuzzing
  href: ../../docs/soak-and-fuzzing.md
- name: Architecture
  href: ../../docs/architecture.md
