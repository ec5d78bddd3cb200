package dev.soop.definition.service;

import dev.soop.definition.Problems;
import dev.soop.definition.Template;
import dev.soop.definition.template.TemplateCheck;
import dev.soop.definition.template.TemplateNames;
import dev.soop.definition.yaml.Excerpt;
import dev.soop.definition.yaml.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Holds one component's templates until the components that it links to have been read too. */
final class PendingTemplates {
    private final List<Consumer<TemplateNames>> checks = new ArrayList<>();
    private final Problems problems;

    PendingTemplates(Problems problems) {
        this.problems = problems;
    }

    Optional<Template> template(Value value) {
        return value.text().map(text -> add(new Template(text, value.position()), value.excerpt()));
    }

    Template add(Template template, Excerpt excerpt) {
        checks.add(names -> TemplateCheck.check(template, excerpt, names, problems));
        return template;
    }

    Optional<String> command(Value value) {
        Optional<String> command = value.text();
        if (command.filter(String::isBlank).isPresent()) {
            value.reject(value.name() + " needs a command.");
        }
        command.ifPresent(
                text -> verbatim(text, value, "Set a variable to it under env, and use \"$NAME\" in the command."));
        return command;
    }

    void verbatim(String text, Value value, String advice) {
        checks.add(names -> TemplateCheck.checkVerbatim(text, value.excerpt(), advice, names, problems));
    }

    void check(TemplateNames names) {
        checks.forEach(check -> check.accept(names));
    }
}
