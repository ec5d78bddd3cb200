package dev.soop.vm.virtualbox;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.e2e.Doc;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.Web;

/** The life of a domain of two nodes, run the same way on the fake and on real VirtualBox. */
record DomainScenario(Sandbox soop) {
    void prepare(String image) {
        Sandbox.copy(Rigs.checkout().resolve("cli/src/test/resources/workspaces/tiny"), soop.workspace());
        soop.write("environments/virtualbox.yaml", "provider: virtualbox\nimage: " + image + "\n");
        soop.write("domains/demo.yaml", "environment: virtualbox\nservices:\n  tiny: {nodes: {web: {count: 2}}}\n");
    }

    void deploySnapshotAndRestore() {
        Doc deployed = soop.json("deploy", "demo");
        assertThat(deployed.url()).startsWith("http://127.0.0.1:");
        assertThat(Web.get(deployed.url() + "/index.html")).isEqualTo("hello\n");
        String fetch = "busybox wget -Y off -qO- " + deployed.url("web-2") + "/index.html";
        assertThat(onFirstNode(fetch + " | tee $DATA/note")).contains("hello");

        soop.run("snapshot", "demo", "then").ok();
        onFirstNode("echo later >$DATA/note");
        Doc restored = soop.json("restore", "demo", "then", "--yes");

        assertThat(restored.url()).isEqualTo(deployed.url());
        assertThat(Web.get(restored.url() + "/index.html")).isEqualTo("hello\n");
        assertThat(onFirstNode("cat $DATA/note")).contains("hello").doesNotContain("later");
    }

    /** The image goes first, so that the last destroy takes its base machine along. */
    void removeAll(String image) {
        assertThat(soop.run("image", "remove", image, "--yes").exits(2).err()).contains("demo-tiny-web-1");
        soop.run("destroy", "demo", "--yes").ok();
        soop.run("image", "remove", image, "--yes").ok();
        soop.run("destroy", "demo", "--yes").ok();
    }

    private String onFirstNode(String command) {
        return soop.run("exec", "demo", "web-1", "--", command).ok().out();
    }
}
