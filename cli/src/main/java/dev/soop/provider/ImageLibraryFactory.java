package dev.soop.provider;

import dev.soop.base.Caller;
import dev.soop.definition.ProviderSettings;
import java.util.Optional;
import org.apiguardian.api.API;

/** Opens the {@link ImageLibrary} of one kind of cloud. Each is listed in {@code META-INF/services}. */
@API(status = API.Status.INTERNAL)
public interface ImageLibraryFactory {
    /** Empty for another provider's settings, and then none of the cloud's libraries has loaded. */
    Optional<ImageLibrary> open(Caller caller, ProviderSettings settings);
}
