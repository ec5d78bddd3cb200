package dev.soop.cloud;

import static org.assertj.core.api.Assertions.assertThat;

import dev.soop.cloud.FaultProxy.Fault;
import dev.soop.cloud.FaultProxy.Request;
import dev.soop.e2e.Result;
import dev.soop.e2e.Sandbox;
import dev.soop.e2e.Spawned;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;

/**
 * Ends runs of soop at chosen calls. A JVM is slow to start, so most are cut off in place of being killed: from that call
 * on nothing of theirs reaches the cloud, which leaves it as a kill would.
 */
record Interruptions(Sandbox soop, RigAccount account) {
    void before(Predicate<Request> call, String... command) {
        cutOff(call, (request, forward) -> null, command);
    }

    void after(Predicate<Request> call, String... command) {
        cutOff(call, Fault.loseReply(), command);
    }

    /** The call is still under way. It takes effect at the worst time: just before the next run's own. */
    void during(Predicate<Request> call, String... command) {
        AtomicReference<Request> underWay = new AtomicReference<>();
        cutOff(
                call,
                (request, forward) -> {
                    underWay.set(request);
                    return null;
                },
                command);
        on(1, call, (request, forward) -> {
            FaultProxy.Reply unused = forward.apply(underWay.get());
            return forward.apply(request);
        });
    }

    /** A real process, and a real SIGKILL. */
    void killAfter(Predicate<Request> call, String... command) {
        CompletableFuture<Spawned> run = new CompletableFuture<>();
        on(1, call, Fault.after(() -> run.join().kill()));
        run.complete(soop.spawn(command));
        run.join().result().exits(137);
    }

    void on(int times, Predicate<Request> call, Fault fault) {
        account.proxies().forEach(proxy -> proxy.on(times, call, fault));
    }

    private void cutOff(Predicate<Request> call, Fault last, String... command) {
        AtomicBoolean cut = new AtomicBoolean();
        on(Integer.MAX_VALUE, request -> cut.get(), account.refusal());
        on(1, call, (request, forward) -> {
            cut.set(true);
            last.handle(request, forward);
            return account.refusal().handle(request, forward);
        });
        Result result = soop.run(command);
        assertThat(cut)
                .as("reached the call in a run that printed %s", result.all())
                .isTrue();
        assertThat(result.exit()).as(result.all()).isNotZero();
        account.reset();
    }
}
