package dev.soop.vm.virtualbox;

import dev.soop.base.Parallel;
import dev.soop.vm.Keystroke;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;

/** Types on a machine's keyboard. */
record VmKeyboard(VirtualBoxVm machine) {
    /** Half of the BIOS's buffer, which drops what a boot loader has not read yet. */
    private static final int KEYSTROKES = 8;

    /** Half of the queue of VirtualBox's keyboard, which fails when it is full. */
    private static final int BYTES = 32;

    void type(List<Keystroke> keystrokes) {
        for (List<Integer> batch : batches(keystrokes)) {
            Stream<String> codes = batch.stream().map(code -> HexFormat.of().toHexDigits(code.byteValue()));
            machine.run(
                    "controlvm",
                    Stream.concat(Stream.of("keyboardputscancode"), codes).toList());
            Parallel.pause(machine.vbox().timeouts().pause().dividedBy(2));
        }
    }

    /** No keystroke is split: a key that stays down between two calls would repeat. */
    static List<List<Integer>> batches(List<Keystroke> keystrokes) {
        List<List<Integer>> batches = new ArrayList<>();
        List<Integer> batch = new ArrayList<>();
        int count = 0;
        for (Keystroke keystroke : keystrokes) {
            List<Integer> codes = keystroke.scancodes();
            if (batches.isEmpty() || count == KEYSTROKES || batch.size() + codes.size() > BYTES) {
                batch = new ArrayList<>();
                batches.add(batch);
                count = 0;
            }
            batch.addAll(codes);
            count++;
        }
        return batches;
    }
}
