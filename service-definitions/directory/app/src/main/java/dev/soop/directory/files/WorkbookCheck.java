package dev.soop.directory.files;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import dev.soop.directory.entry.RequestError;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * Reads a workbook through once, before any row is imported. The library keeps the shared texts and one row in the heap,
 * and trusts the numbers by which cells refer to those, so a small damaged file could otherwise end the process.
 */
final class WorkbookCheck {
    /** What the heap needs for a text or a style, beside its characters. */
    private static final int OVERHEAD = 48;

    private final long room = Runtime.getRuntime().maxMemory() / 2;
    private long kept;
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
                    .filter(part -> part.getName().matches("(?i)/?xl/.*\\.xml"))
                    .toList();
            if (parts.isEmpty()) {
                throw RequestError.invalid(
                        "body",
                        "is an archive or a workbook of another kind; save the sheet as .xlsx or CSV, or unpack it");
            }
            for (ZipEntry part : parts) {
                try (InputStream xml = zip.getInputStream(part)) {
                    check.read(parsers.createXMLStreamReader(xml));
                }
            }
            if (check.lastText >= check.texts) {
                throw new IOException("A cell refers to a text that is not there");
            }
            return parts.stream().anyMatch(part -> part.getName().endsWith("styles.xml"));
        }
    }

    private void read(XMLStreamReader xml) throws XMLStreamException {
        xml.nextTag();
        boolean isKept = Set.of("sst", "styleSheet").contains(xml.getLocalName());
        boolean isShared = false;
        long row = 0;
        while (xml.hasNext()) {
            int event = xml.next();
            long size = event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA
                    ? xml.getTextLength()
                    : 0;
            if (xml.isStartElement()) {
                switch (xml.getLocalName()) {
                    case "row" -> row = 0;
                    case "si" -> texts++;
                    case "c" -> isShared = "s".equals(xml.getAttributeValue(null, "t"));
                    case "v" -> {
                        String number = isShared ? xml.getElementText().strip() : "";
                        lastText = Math.max(lastText, number.isEmpty() ? -1 : Long.parseLong(number));
                    }
                    default -> {}
                }
                size = xml.getLocalName().equals("si") || xml.getLocalName().equals("xf") ? OVERHEAD : 0;
            }
            kept += isKept ? size : 0;
            row += isKept ? 0 : size;
            if (kept > room || row > room / 8) {
                throw new RequestError(
                        413,
                        "body",
                        "is a workbook with more text than this node has memory for; save the sheet as CSV");
            }
        }
    }
}
