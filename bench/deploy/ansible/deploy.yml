# rsync, since `copy` takes a round of tasks for each file and `unarchive` sends all 5 MB for any change.
- hosts: all
  gather_facts: false
  tasks:
    - name: Send the release
      ansible.posix.synchronize:
        src: "{{ release }}/www"
        dest: /srv/site/
        delete: true
        compress: false
        use_ssh_args: true
      notify: Restart
    - name: Write the config
      ansible.builtin.template: {src: httpd.conf.j2, dest: /srv/site/httpd.conf, mode: "0644"}
      notify: Restart
    - name: Restart if anything changed
      ansible.builtin.meta: flush_handlers
    - name: Check the health
      ansible.builtin.uri: {url: "http://127.0.0.1:8080/health.txt", return_content: true}
      register: health
      until: "'ok' in health.content | default('')"
      retries: 20
      delay: 0
  handlers:
    - name: Restart
      ansible.builtin.command: restart-site
