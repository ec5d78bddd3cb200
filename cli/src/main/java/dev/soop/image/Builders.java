package dev.soop.image;

import dev.soop.base.Caller;
import dev.soop.base.Failure;
import dev.soop.definition.Nearest;
import dev.soop.vm.Workshop;
import dev.soop.vm.qemu.QemuWorkshop;
import dev.soop.vm.virtualbox.VirtualBoxWorkshop;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The hypervisors that can build an image, by the name that {@code --builder} takes. */
public final class Builders {
    private Builders() {}

    /** In order of preference. */
    static Map<String, Workshop> all(Caller caller) {
        Map<String, Workshop> builders = new LinkedHashMap<>();
        builders.put("virtualbox", new VirtualBoxWorkshop(caller));
        builders.put("qemu", new QemuWorkshop(caller));
        return builders;
    }

    /** The one that is named, or else the first that is installed. */
    public static Builder choose(Caller caller, @Nullable String name) {
        Map<String, Workshop> all = all(caller);
        if (name != null) {
            Workshop named = all.get(name);
            if (named == null) {
                throw Failure.badInput("there is no builder \"" + name + "\"" + Nearest.advice(name, all.keySet()));
            }
            return new Builder(name, named);
        }
        return all.entrySet().stream()
                .filter(entry -> entry.getValue().installed())
                .map(entry -> new Builder(entry.getKey(), entry.getValue()))
                .findFirst()
                .orElseThrow(() -> Failure.badInput(
                        "an image is built on VirtualBox or QEMU, and neither is on the PATH. Install one of them."));
    }

    public record Builder(String name, Workshop workshop) {}
}
