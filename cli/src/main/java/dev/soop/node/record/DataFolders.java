package dev.soop.node.record;

import java.util.Map;
import java.util.Set;
import org.apiguardian.api.API;

/**
 * What is in a node's data/.
 *
 * @param filled the names under which there are files
 * @param links for a name that a rename has linked, the name of the folder that it leads to
 */
@API(status = API.Status.INTERNAL)
public record DataFolders(Set<String> filled, Map<String, String> links) {
    /** The name of the folder that holds a component's data. */
    public String folder(String component) {
        String folder = component;
        for (int step = 0; step < links.size(); step++) {
            folder = links.getOrDefault(folder, folder);
        }
        return folder;
    }
}
