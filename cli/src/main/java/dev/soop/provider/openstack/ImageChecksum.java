package dev.soop.provider.openstack;

import dev.soop.base.Failure;
import dev.soop.base.JsonObject;
import dev.soop.base.Sha256;
import dev.soop.provider.ImageLibrary;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** Compares a file with what Glance says that it holds. */
final class ImageChecksum {
    private ImageChecksum() {}

    /**
     * Glance has an {@code os_hash_value} from the release Rocky on, and before that only an MD5.
     *
     * @throws Failure if the file is not the one that the store recorded
     */
    static boolean match(JsonObject image, ImageLibrary.Upload upload) {
        boolean modern = !image.text("os_hash_value").isEmpty();
        String algorithm = modern ? image.text("os_hash_algo") : "md5";
        try {
            MessageDigest theirs = MessageDigest.getInstance(
                    algorithm.replaceFirst("^sha(1|\\d{3})$", "SHA-$1").replace('_', '-'));
            try (InputStream in = new DigestInputStream(Files.newInputStream(upload.qcow2()), theirs)) {
                if (!Sha256.of(in).equals(upload.sha256())) {
                    throw Failure.failed(
                            upload.qcow2() + " does not match its checksum. Build or import the image again.");
                }
            }
            return image.is(
                    modern ? "os_hash_value" : "checksum", HexFormat.of().formatHex(theirs.digest()));
        } catch (NoSuchAlgorithmException e) {
            throw Failure.failed("Glance's checksums are " + algorithm + ", which soop cannot compute. Upload "
                    + upload.qcow2() + " with OpenStack's own tools.");
        } catch (IOException e) {
            throw Failure.failed("cannot read the image", e);
        }
    }
}
