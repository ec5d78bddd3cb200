package dev.soop.mongodb;

import java.util.ArrayList;
import java.util.List;

/** Who is to be in the set, as soop's file SOOP_PEERS says. Each is HOST:PORT, as the set's config has it. */
record PeerList(List<String> staying, List<String> leaving) {
    static PeerList parse(String text) {
        List<String> staying = new ArrayList<>();
        List<String> leaving = new ArrayList<>();
        for (String line : text.lines().toList()) {
            List<String> words = List.of(line.split(" ", -1));
            String port = words.stream()
                    .skip(3)
                    .filter(word -> word.startsWith("mongodb="))
                    .findFirst()
                    .orElseThrow(() -> new IllegalStateException("the list of peers is damaged. Deploy again"));
            (words.get(2).equals("leaving") ? leaving : staying)
                    .add(host(words.get(1), port.substring("mongodb=".length())));
        }
        if (staying.isEmpty()) {
            throw new IllegalStateException("the list of peers is missing. Deploy again");
        }
        return new PeerList(staying, leaving);
    }

    static String host(String address, String port) {
        return (address.contains(":") ? "[" + address + "]" : address) + ":" + port;
    }

    List<String> all() {
        List<String> all = new ArrayList<>(staying);
        all.addAll(leaving);
        return all;
    }
}
