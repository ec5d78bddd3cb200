package dev.soop.provider.cloud;

import dev.soop.base.Failure;
import dev.soop.node.Call;
import dev.soop.node.Node;
import dev.soop.node.ssh.SshKey;
import dev.soop.provider.guest.FirstBoot;
import java.time.Duration;
import java.util.Optional;

/**
 * Takes a machine from any state to one in which it can be used. Each step can be repeated, by this run or another, and
 * between any two the tags name the key that sshd shows.
 */
record MachineBoot(InstanceList instanceList, SshAccess access, Duration patience) {
    /** Finishes the machine, or the twin that takes precedence over it. */
    TaggedInstance settle(TaggedInstance first) {
        TaggedInstance guest = first;
        while (true) {
            Optional<TaggedInstance> rival;
            try {
                guest = bringUp(guest);
                // Asked after the boot, when a twin that was launched in the same second is sure to be listed.
                rival = guest.ready() ? Optional.empty() : rival(guest);
            } catch (Failure e) {
                rival = Optional.of(rival(guest).orElseThrow(() -> e));
            }
            if (rival.isEmpty()) {
                return commit(guest);
            }
            guest = rival.get();
        }
    }

    /** Finishes a machine that is meant to have a twin. */
    TaggedInstance finish(TaggedInstance guest) {
        return commit(bringUp(guest));
    }

    /** Makes the disk hold all that has been written. */
    void flush(TaggedInstance guest) {
        check(guest, new BootRetry(instanceList, patience).until(guest, access::to, "flush"));
    }

    private TaggedInstance commit(TaggedInstance guest) {
        return guest.ready() ? guest : instanceList.tag(guest, TaggedInstance.READY, "true");
    }

    private Optional<TaggedInstance> rival(TaggedInstance guest) {
        return instanceList
                .census(guest.node().domain())
                .chosen(guest.node())
                .filter(chosen -> !chosen.id().equals(guest.id()));
    }

    private TaggedInstance bringUp(TaggedInstance listed) {
        TaggedInstance guest = running(listed);
        BootRetry retry = new BootRetry(instanceList, patience);
        if (guest.ready()) {
            check(guest, retry.until(guest, access::to, "answer"));
            return guest;
        }
        Call.Reply minted = retry.until(guest, access::to, "mint");
        if (minted.status() == FirstBoot.CLOUD_INIT_FAILED) {
            instanceList.remove(guest);
            throw Failure.failed("cloud-init failed on %s, so the machine was removed. Check the image.%s"
                    .formatted(guest, Node.quoted(minted.errors().lines().toList())));
        }
        SshKey key = SshKey.parse(check(guest, minted))
                .orElseThrow(() -> Failure.failed(guest + " made no host key. Check ssh-keygen in the image."));
        TaggedInstance tagged = instanceList.tag(guest, TaggedInstance.HOST_KEY, key.toString());
        // With both keys, since a connection may be cut at any time, and another run may be a step ahead.
        check(guest, retry.until(tagged, access::to, "adopt"));
        check(guest, retry.until(tagged, any -> access.to(any, key), "answer"));
        return tagged;
    }

    private TaggedInstance running(TaggedInstance guest) {
        try {
            return instanceList.running(guest);
        } catch (Failure e) {
            instanceList.census(guest.node().domain()).all().stream()
                    .filter(now -> now.id().equals(guest.id()) && now.failed() && !now.ready())
                    .forEach(instanceList::remove);
            throw e;
        }
    }

    private static String check(TaggedInstance guest, Call.Reply reply) {
        if (reply.status() != 0) {
            throw Failure.failed("%s: setting it up failed with exit status %d%s"
                    .formatted(
                            guest,
                            reply.status(),
                            Node.quoted(reply.errors().lines().toList())));
        }
        return reply.output();
    }
}
