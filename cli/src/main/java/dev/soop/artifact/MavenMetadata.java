package dev.soop.artifact;

import static java.util.stream.Collectors.joining;

import dev.soop.definition.Version;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** A maven-metadata.xml. Versions that soop could not have written are kept, but not offered. */
record MavenMetadata(String name, List<String> listed) {
    static final String FILE = "maven-metadata.xml";

    /** Empty if the bytes are something else. */
    static Optional<MavenMetadata> parse(String name, byte[] xml) {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            DocumentBuilder builder = factory.newDocumentBuilder();
            builder.setErrorHandler(new DefaultHandler());
            Element root = builder.parse(new ByteArrayInputStream(xml)).getDocumentElement();
            NodeList versions = root.getElementsByTagNameNS("*", "version");
            List<String> listed = IntStream.range(0, versions.getLength())
                    .mapToObj(i -> versions.item(i).getTextContent().strip())
                    .filter(text -> !text.isEmpty())
                    .distinct()
                    .toList();
            return root.getLocalName().equals("metadata")
                    ? Optional.of(new MavenMetadata(name, listed))
                    : Optional.empty();
        } catch (IOException | SAXException e) {
            return Optional.empty();
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException("the JDK's parser has this feature", e);
        }
    }

    /** Oldest first. */
    List<Version> versions() {
        return listed.stream()
                .flatMap(text -> Version.tryParse(text).stream())
                .sorted()
                .toList();
    }

    MavenMetadata with(List<String> more) {
        return new MavenMetadata(
                name, Stream.concat(listed.stream(), more.stream()).distinct().toList());
    }

    /** The file and then its checksum files, by their names. It must list a version. */
    Map<String, String> files() {
        List<String> ordered = Stream.concat(
                        listed.stream().filter(text -> Version.tryParse(text).isEmpty()),
                        versions().stream().map(Version::text))
                .map(text -> text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"))
                .toList();
        String newest = ordered.get(ordered.size() - 1);
        String lines = ordered.stream()
                .map(text -> "      <version>" + text + "</version>")
                .collect(joining("\n"));
        String now = DateTimeFormatter.ofPattern("yyyyMMddHHmmss", Locale.ROOT)
                .withZone(ZoneOffset.UTC)
                .format(Instant.now());
        return Checksums.withFile(FILE, """
                <?xml version="1.0" encoding="UTF-8"?>
                <metadata>
                  <groupId>%s</groupId>
                  <artifactId>%s</artifactId>
                  <versioning>
                    <latest>%s</latest>
                    <release>%s</release>
                    <versions>
                %s
                    </versions>
                    <lastUpdated>%s</lastUpdated>
                  </versioning>
                </metadata>
                """.formatted(Coordinates.GROUP, name, newest, newest, lines, now));
    }
}
