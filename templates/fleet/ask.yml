# Puts one question to each host. src/fleet/ansible.ts writes each host's script, which is bootstrap.js with the question.
# No name, path or description of the user's passes through a template here: they travel inside the script, in base64.
- name: Ask drivescore on each host
  hosts: drivescore_chosen
  gather_facts: false
  any_errors_fatal: false
  timeout: 1800
  vars:
    drivescore_work: "{{ lookup('env', 'DRIVESCORE_WORK') }}"
    drivescore_script: "{{ lookup('file', drivescore_work ~ '/' ~ drivescore_slot ~ '.js') }}"
    # A host that lacks a bundle answers with this word, a directory to copy to, and the bundles' names.
    drivescore_lacks: "{{ drivescore_first.stdout_lines[:1] == ['drivescore-lacks'] }}"
  tasks:
    - name: Ask
      ansible.builtin.command:
        argv: ['{{ drivescore_command }}', '-']
        stdin: '{{ drivescore_script }}'
      register: drivescore_first

    - name: Ship what the host lacks
      ansible.builtin.copy:
        src: '{{ drivescore_work }}/bundles/{{ item | basename }}'
        dest: '{{ drivescore_first.stdout_lines[1] }}/'
        mode: '0600'
      loop: '{{ drivescore_first.stdout_lines[2:] if drivescore_lacks | bool else [] }}'
      tags: ship

    - name: Unpack it and ask again
      ansible.builtin.command:
        argv: ['{{ drivescore_command }}', '-', '{{ drivescore_first.stdout_lines[1] }}']
        stdin: '{{ drivescore_script }}'
      when: drivescore_lacks | bool
      tags: ship
