package dev.soop.command;

import dev.soop.command.artifact.PackageCommand;
import dev.soop.command.artifact.PublishCommand;
import dev.soop.command.artifact.ValidateCommand;
import dev.soop.command.artifact.VersionsCommand;
import dev.soop.command.deploy.DeployCommand;
import dev.soop.command.deploy.DestroyCommand;
import dev.soop.command.deploy.PipelineCommand;
import dev.soop.command.deploy.PlanCommand;
import dev.soop.command.deploy.PromoteCommand;
import dev.soop.command.deploy.ProvisionCommand;
import dev.soop.command.deploy.RestoreCommand;
import dev.soop.command.deploy.RollbackCommand;
import dev.soop.command.deploy.SmokeCommand;
import dev.soop.command.deploy.SnapshotCommand;
import dev.soop.command.deploy.UnlockCommand;
import dev.soop.command.environment.DomainsCommand;
import dev.soop.command.environment.ReapCommand;
import dev.soop.command.image.ImageCommand;
import dev.soop.command.inspect.ConfigCommand;
import dev.soop.command.inspect.HistoryCommand;
import dev.soop.command.inspect.StatusCommand;
import dev.soop.command.node.ExecCommand;
import dev.soop.command.node.LogsCommand;
import dev.soop.command.node.SshCommand;
import dev.soop.command.node.TunnelCommand;
import dev.soop.command.setup.CompletionCommand;
import dev.soop.command.setup.DoctorCommand;
import dev.soop.command.setup.InitCommand;
import dev.soop.command.setup.ManCommand;
import dev.soop.command.setup.SchemaCommand;
import java.util.List;
import java.util.Set;
import picocli.CommandLine;

/** The subcommands. Reading one's annotations takes time, so only the one that is named gets built. */
final class Subcommands {
    private static final Set<String> TAKE_A_VALUE = Set.of("-C", "--id", "--env", "--set", "--confirm");
    private static final List<String> NAMES = List.of(
            "deploy",
            "plan",
            "status",
            "smoke",
            "history",
            "logs",
            "config",
            "rollback",
            "promote",
            "pipeline",
            "destroy",
            "domains",
            "reap",
            "provision",
            "snapshot",
            "restore",
            "unlock",
            "exec",
            "ssh",
            "tunnel",
            "validate",
            "package",
            "publish",
            "versions",
            "image",
            "init",
            "doctor",
            "schema",
            "completion",
            "man");

    private Subcommands() {}

    static void register(CommandLine root, String[] args) {
        int next = 0;
        while (next < args.length
                && args[next].startsWith("-")
                && !Set.of("-h", "--help").contains(args[next])) {
            next += TAKE_A_VALUE.contains(args[next]) ? 2 : 1;
        }
        boolean named = next < args.length && NAMES.contains(args[next]);
        for (String name : named ? List.of(args[next]) : NAMES) {
            root.addSubcommand(name, create(name));
        }
    }

    private static Object create(String name) {
        return switch (name) {
            case "deploy" -> new DeployCommand();
            case "plan" -> new PlanCommand();
            case "status" -> new StatusCommand();
            case "smoke" -> new SmokeCommand();
            case "history" -> new HistoryCommand();
            case "logs" -> new LogsCommand();
            case "config" -> new ConfigCommand();
            case "rollback" -> new RollbackCommand();
            case "promote" -> new PromoteCommand();
            case "pipeline" -> new PipelineCommand();
            case "destroy" -> new DestroyCommand();
            case "domains" -> new DomainsCommand();
            case "reap" -> new ReapCommand();
            case "provision" -> new ProvisionCommand();
            case "snapshot" -> new SnapshotCommand();
            case "restore" -> new RestoreCommand();
            case "unlock" -> new UnlockCommand();
            case "exec" -> new ExecCommand();
            case "ssh" -> new SshCommand();
            case "tunnel" -> new TunnelCommand();
            case "validate" -> new ValidateCommand();
            case "package" -> new PackageCommand();
            case "publish" -> new PublishCommand();
            case "versions" -> new VersionsCommand();
            case "image" -> new ImageCommand();
            case "init" -> new InitCommand();
            case "doctor" -> new DoctorCommand();
            case "schema" -> new SchemaCommand();
            case "completion" -> new CompletionCommand();
            case "man" -> new ManCommand();
            default -> throw new IllegalArgumentException(name);
        };
    }
}
