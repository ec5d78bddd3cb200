package dev.soop.provider.vm;

import java.util.List;
import java.util.Map;

/**
 * A VM has the same address on both of its cards: behind NAT in a /24 of its own, and on the domain's network in the
 * /16 around that. So a service that listens on the node's address alone gets both forwarded and private connections.
 * Domains cannot hear each other, and all use the same numbers.
 */
record VmAddresses(int slot) {
    static final int SLOTS = 254;

    String address() {
        return prefix() + ".15";
    }

    String natNetwork() {
        return prefix() + ".0/24";
    }

    String natMac() {
        return mac(1);
    }

    String privateMac() {
        return mac(2);
    }

    /** For cloud-init. Version 1 is the one that every distribution's renderer takes. */
    Map<String, Object> networkConfig() {
        return Map.of(
                "version",
                1,
                "config",
                List.of(
                        card("nat0", natMac(), Map.of("type", "dhcp")),
                        card("domain0", privateMac(), Map.of("type", "static", "address", address() + "/16"))));
    }

    private static Map<String, Object> card(String name, String mac, Map<String, String> subnet) {
        return Map.of("type", "physical", "name", name, "mac_address", mac, "subnets", List.of(subnet));
    }

    private String prefix() {
        return "10.213." + slot;
    }

    /** With a letter in it, since YAML 1.1 reads one of digits alone as a number in base 60. */
    private String mac(int card) {
        return "52:54:00:d5:%02x:%02x".formatted(slot, card);
    }
}
