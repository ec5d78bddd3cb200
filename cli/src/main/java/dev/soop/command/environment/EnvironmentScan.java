package dev.soop.command.environment;

import dev.soop.base.Failure;
import dev.soop.command.DomainOpener;
import dev.soop.command.Soop;
import dev.soop.definition.EnvironmentDefinition;
import dev.soop.definition.InvalidDefinitions;
import dev.soop.definition.Names;
import dev.soop.definition.Workspace;
import dev.soop.deploy.Resident;
import dev.soop.deploy.Roster;
import dev.soop.node.Tenancy;
import dev.soop.provider.Listing;
import dev.soop.provider.Provider;
import dev.soop.provider.Providers;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The options of the commands that go through whole environments, and the asking of those. */
final class EnvironmentScan {
    /** These need no login and cost nothing, and are on this machine unless the user has pointed Docker elsewhere. */
    private static final Set<String> NEARBY = Set.of("local", "docker", "qemu", "virtualbox");

    /**
     * @param skipped environments that were not asked
     * @param unreachable what may hide more domains
     * @param failed whether an environment that the user asked for gave no answer at all
     */
    record Found(List<Resident> residents, List<String> skipped, List<String> unreachable, boolean failed) {
        Map<String, Object> document(List<?> domains) {
            Map<String, Object> document = new LinkedHashMap<>();
            document.put("domains", domains);
            document.put("skipped", skipped);
            document.put("unreachable", unreachable);
            return document;
        }

        Stream<String> footnote() {
            return skipped.isEmpty()
                    ? Stream.empty()
                    : Stream.of("Not asked: " + String.join(", ", skipped) + ". Pass --env NAME or --all.");
        }
    }

    @Option(names = "--all", description = "Also ask the environments on SSH hosts and in clouds.")
    private boolean all;

    Found of(DomainOpener opener) {
        Soop soop = opener.soop();
        String only = soop.id;
        if (only != null && !Names.isLabel(only)) {
            throw Failure.badInput("--id takes an id as `soop domains` prints it, not \"" + only + "\".");
        } else if (all && soop.environment != null) {
            throw Failure.badInput("pass --env or --all, not both.");
        }
        List<Resident> residents = new ArrayList<>();
        List<String> skipped = new ArrayList<>();
        List<String> unreachable = new ArrayList<>();
        boolean failed = false;
        for (String name :
                soop.environment == null ? opener.workspace().environmentNames() : List.of(soop.environment)) {
            try {
                EnvironmentDefinition environment = opener.workspace().environment(name);
                if (soop.environment == null
                        && !all
                        && !NEARBY.contains(environment.provider().name())) {
                    skipped.add(name);
                    continue;
                }
                try (Provider provider = Providers.open(soop.caller, environment, opener.operator())) {
                    Listing listing = provider.list();
                    listing.unreachable().forEach(reason -> unreachable.add(name + ": " + reason));
                    residents.addAll(new Roster(soop.caller, environment, soop.redactor)
                            .of(listing, id -> only == null || only.equals(id)));
                }
            } catch (Failure e) {
                if (soop.environment != null) {
                    throw e;
                }
                failed |= all;
                unreachable.add(name + " could not be asked: " + Failure.describe(e));
            }
        }
        unreachable.replaceAll(soop.redactor::printable);
        Stream.concat(unreachable.stream(), residents.stream().flatMap(resident -> resident.unreachable().stream()))
                .forEach(opener::warn);
        return new Found(residents, skipped, unreachable, failed);
    }

    /** As it was deployed, or as this workspace sees any of its environments now. */
    static boolean isProtected(Workspace workspace, Resident resident) {
        Tenancy tenancy = resident.tenancy();
        return resident.environment().isProtected()
                || (tenancy != null && tenancy.protect())
                || resident.recordedEnvironments().stream().anyMatch(name -> isProtected(workspace, name));
    }

    static boolean isProtected(Workspace workspace, String environment) {
        try {
            return workspace.environmentNames().contains(environment)
                    && workspace.environment(environment).isProtected();
        } catch (InvalidDefinitions e) {
            // A file that cannot be read may say so.
            return true;
        }
    }
}
