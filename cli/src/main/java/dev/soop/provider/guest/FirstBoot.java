package dev.soop.provider.guest;

import dev.soop.base.Failure;
import dev.soop.node.Call;
import dev.soop.node.Layout;
import dev.soop.node.Node;
import dev.soop.node.Script;
import java.util.stream.Stream;
import org.apiguardian.api.API;

/** The steps that take a machine with cloud-init from its boot to being a node. */
public final class FirstBoot {
    public static final Script SCRIPT = Script.named(FirstBoot.class, "first-boot");
    /** The script's exit status. */
    public static final int CLOUD_INIT_FAILED = 70;

    private FirstBoot() {}

    /** @param machine tells it from the machine whose snapshot it was launched from */
    @API(status = API.Status.INTERNAL)
    public static Script step(String machine, String... step) {
        return SCRIPT.with(Stream.concat(Stream.of(Layout.STANDARD.root(), machine), Stream.of(step))
                .toList());
    }

    /** What a step printed, if it passed. */
    @API(status = API.Status.INTERNAL)
    public static String output(Object machine, Call.Reply reply) {
        if (reply.status() != 0) {
            throw Failure.failed("%s: setting it up failed with exit status %d".formatted(machine, reply.status())
                    + Node.quoted(reply.errors().lines().toList()));
        }
        return reply.output();
    }
}
