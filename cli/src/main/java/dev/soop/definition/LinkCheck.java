package dev.soop.definition;

import dev.soop.definition.template.TemplateCheck;
import dev.soop.definition.template.TemplateNames;
import dev.soop.definition.yaml.Excerpt;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks that what each running component needs runs in the domain too, and has the ports that templates name. */
record LinkCheck(DomainDefinition domain, Map<String, BoundService> bound, Problems problems) {
    void run() {
        for (BoundService service : bound.values()) {
            for (Component component : service.definition().components().values()) {
                if (roleOf(service, component.name())
                        .filter(role -> role.count() > 0)
                        .isPresent()) {
                    component.needs().forEach(need -> check(service.definition(), component, need));
                    checkTemplates(service.definition(), component);
                }
            }
        }
    }

    private void check(ServiceDefinition service, Component component, Component.Need need) {
        String needs = service.name() + "." + component.name() + " needs " + need.service() + "." + need.component();
        Position entry = domain.service(service.name()).position();
        boolean foreign = !need.service().equals(service.name());
        BoundService other = bound.get(need.service());
        if (!domain.services().containsKey(need.service())) {
            problems.add(
                    entry,
                    needs + ", but the domain has no service \"" + need.service() + "\""
                            + (Nearest.to(need.service(), domain.services().keySet())
                                            .isPresent()
                                    ? Nearest.advice(
                                            need.service(), domain.services().keySet())
                                    : ". Add it under services."));
        } else if (other != null) {
            Set<String> components = other.definition().components().keySet();
            Optional<Role> role = roleOf(other, need.component());
            if (foreign && !components.contains(need.component())) {
                problems.add(
                        entry,
                        needs + ", which " + need.service() + " "
                                + other.definition().version() + " does not have"
                                + Nearest.advice(need.component(), components));
            } else if (foreign && role.isEmpty()) {
                problems.add(entry, needs + ", but no role has that component.");
            } else if (role.isPresent() && role.get().count() == 0 && !need.optional()) {
                problems.add(
                        domain.service(need.service()).positionOf(role.get().name()),
                        needs + ", but the role \"" + role.get().name()
                                + "\" has no nodes. Give it a count of 1 or more.");
            }
        }
    }

    /** Only the ports of other services were unknown when the service was read, so all else is let through. */
    private void checkTemplates(ServiceDefinition service, Component component) {
        if (component.needs().stream().allMatch(need -> need.service().equals(service.name()))) {
            return;
        }
        TemplateNames before = TemplateNames.forComponent(component, service.config(), need -> Optional.empty())
                .forSmoke();
        TemplateNames now = TemplateNames.forComponent(
                        component,
                        service.config(),
                        need -> Optional.ofNullable(bound.get(need.service()))
                                .filter(other -> !need.service().equals(service.name()))
                                .map(other -> other.definition().components().get(need.component())))
                .forSmoke();
        for (Template template : templates(service, component)) {
            boolean wholeFile =
                    template.position().line() == 1 && template.position().column() == 1;
            Excerpt excerpt = Excerpt.of(wholeFile ? template.text() : "", template.position());
            if (TemplateCheck.check(template, excerpt, before, new Problems())) {
                TemplateCheck.check(template, excerpt, now, problems);
            }
        }
    }

    private static List<Template> templates(ServiceDefinition service, Component component) {
        List<@Nullable Template> all = new ArrayList<>(component.env().values());
        component.templates().forEach(file -> all.add(file.template()));
        all.add(component.ready() == null ? null : component.ready().http());
        for (SmokeTest test : service.smoke()) {
            if (!test.component().equals(component.name())) {
                continue;
            }
            if (test.check() instanceof SmokeTest.Http http) {
                Stream.concat(http.steps().stream(), http.cleanup().stream()).forEach(request -> {
                    Collections.addAll(all, request.path(), request.body());
                    all.addAll(request.headers().values());
                    all.addAll(request.contains());
                });
            } else if (test.check() instanceof SmokeTest.Mongo mongo) {
                Collections.addAll(all, mongo.database(), mongo.collection());
                SmokeTest.Login login = mongo.login();
                if (login != null) {
                    Collections.addAll(all, login.username(), login.password(), login.authSource());
                }
            }
        }
        return all.stream().filter(Objects::nonNull).toList();
    }

    private static Optional<Role> roleOf(BoundService service, String component) {
        return service.roles().values().stream()
                .filter(role -> role.components().contains(component))
                .findFirst();
    }
}
