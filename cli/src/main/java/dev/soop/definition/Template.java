package dev.soop.definition;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.MustacheException;
import dev.soop.base.Failure;
import java.util.Map;
import org.apiguardian.api.API;

/** Mustache text, unescaped and strict: an unknown name is an error. */
public record Template(String text, Position position) {
    public String render(Scope scope) {
        return text.contains("{{") ? render(scope.names()) : text;
    }

    @API(status = API.Status.INTERNAL)
    public String render(Map<String, ?> names) {
        try {
            return compile().execute(names);
        } catch (MustacheException e) {
            throw InvalidDefinitions.at(position, Failure.describe(e));
        }
    }

    @API(status = API.Status.INTERNAL)
    public com.samskivert.mustache.Template compile() {
        return Mustache.compiler()
                .escapeHTML(false)
                .strictSections(true)
                .emptyStringIsFalse(true)
                .compile(text);
    }
}
