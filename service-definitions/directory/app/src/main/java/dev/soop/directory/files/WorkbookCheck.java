package dev.soop.directory.files;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import dev.soop.directory.entry.RequestError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * Reads a workbook through once, before any row is imported. The library keeps the shared texts and one row in the heap,
 * and trusts the numbers by which cells refer to those, so a small damaged file could otherwise end the process.
 */
final class WorkbookCheck {
    /** What the heap needs for a text or a style, beside its characters. */
    private static final int OVERHEAD = 48;

    private static final Pattern CELL = Pattern.compile("[A-Z]{1,3}[0-9]+");

    private final long room = Runtime.getRuntime().maxMemory() / 2;
    private long kept;
    private long sinceLastEvent;
    private long texts;
    private long lastText = -1;

    private WorkbookCheck() {}

    /** @throws RequestError if it is no workbook, or too large */
    static boolean hasStyles(Path file) throws IOException, XMLStreamException {
        XMLInputFactory parsers = new InputFactoryImpl();
        parsers.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        WorkbookCheck check = new WorkbookCheck();
        try (ZipFile zip = new ZipFile(file.toFile())) {
            List<? extends ZipEntry> parts = zip.stream()
                    .filter(part -> part.getName().matches("(?i).*\\.(xml|rels)"))
                    .toList();
            if (parts.stream().noneMatch(part -> part.getName().matches("(?i)/?xl/.*"))) {
                throw RequestError.invalid(
                        "body",
                        "is an archive or a workbook of another kind; save the sheet as .xlsx or CSV, or unpack it");
            }
            for (ZipEntry part : parts) {
                try (InputStream xml = check.counted(zip.getInputStream(part))) {
                    check.read(parsers.createXMLStreamReader(xml));
                }
            }
            if (check.lastText >= check.texts) {
                throw new IOException("A cell refers to a text that is not there");
            }
            return parts.stream().anyMatch(part -> part.getName().endsWith("styles.xml"));
        }
    }

    /** The parser holds each text and each tag whole. */
    private InputStream counted(InputStream part) {
        return new ProxyInputStream(part) {
            @Override
            protected void afterRead(int count) {
                sinceLastEvent += count;
                requireRoom(sinceLastEvent <= ImportText.MAX_ROW);
            }
        };
    }

    private void read(XMLStreamReader xml) throws XMLStreamException {
        xml.nextTag();
        boolean isKept = Set.of("sst", "styleSheet").contains(xml.getLocalName());
        boolean isSheet = xml.getLocalName().equals("worksheet");
        boolean isShared = false;
        long row = 0;
        while (xml.hasNext()) {
            sinceLastEvent = 0;
            int event = xml.next();
            long size = event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA
                    ? xml.getTextLength()
                    : 0;
            switch (xml.isStartElement() ? xml.getLocalName() : "") {
                case "row" -> row = 0;
                case "xf" -> size = OVERHEAD;
                case "si" -> {
                    texts++;
                    size = OVERHEAD;
                }
                case "c" -> {
                    isShared = isSheet && "s".equals(xml.getAttributeValue(null, "t"));
                    size = OVERHEAD;
                    if (isSheet
                            && !CELL.matcher(Objects.requireNonNullElse(xml.getAttributeValue(null, "r"), "A1"))
                                    .matches()) {
                        throw new XMLStreamException("A cell is outside any sheet");
                    }
                }
                case "v" -> {
                    String number = isShared ? xml.getElementText().strip() : "";
                    lastText = Math.max(lastText, number.isEmpty() ? -1 : Long.parseLong(number));
                }
                default -> {}
            }
            kept += isKept ? size : 0;
            row += isSheet ? size : 0;
            requireRoom(kept <= room && row <= ImportText.MAX_ROW);
        }
    }

    private static void requireRoom(boolean fits) {
        if (!fits) {
            throw new RequestError(
                    413, "body", "is a workbook with more text than this node has memory for; save the sheet as CSV");
        }
    }
}
