package dev.soop.vm.virtualbox;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What one run of VBoxManage gave. Its words follow the language of VirtualBox's service, whatever the caller's locale
 * is, so only result codes and what is marked as machine-readable may decide anything.
 */
record VBoxResult(int exit, String printed, String errors) {
    /** On Linux, a wrapper script prints this before the output of every command. */
    private static final Pattern NO_DRIVER = Pattern.compile("(?s)\\AWARNING: [^\n]*vboxdrv.*?problem is fixed\\.\n");

    private static final Pattern ERROR = Pattern.compile("(?m)^\\S+: error: (.*)$");

    String output() {
        return NO_DRIVER.matcher(printed).replaceFirst("");
    }

    boolean lacksDriver() {
        return NO_DRIVER.matcher(printed).find();
    }

    /** Some commands report an error and still exit with 0. */
    boolean failed() {
        return exit != 0 || ERROR.matcher(errors).find();
    }

    boolean says(String code) {
        return errors.contains(code);
    }

    /** Another session has the machine, as its own process does for a moment after it has stopped. */
    boolean locked() {
        return failed() && says("VBOX_E_INVALID_OBJECT_STATE");
    }

    /** The errors, without progress, usage and places in VirtualBox's source. */
    List<String> complaint() {
        List<String> said = ERROR.matcher(errors)
                .results()
                .map(line -> line.group(1).replaceFirst(", component .*", ""))
                .filter(line -> !line.isBlank() && !line.startsWith("Context: "))
                .toList();
        Stream<String> lines = said.isEmpty() ? (errors + output()).strip().lines() : said.stream();
        return lines.limit(10).toList();
    }
}
