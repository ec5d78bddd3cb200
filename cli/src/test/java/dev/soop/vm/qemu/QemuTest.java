package dev.soop.vm.qemu;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QemuTest {
    @ParameterizedTest
    @CsvSource({"fpu vmx aes, true", "fpu aes svm, true", "fpu svm_lock hypervisor, false", "fpu aes, false"})
    void kvmIsUsedOnlyWhereTheProcessorVirtualizes(String flags, boolean expected, @TempDir Path folder)
            throws IOException {
        Path cpuinfo =
                Files.writeString(folder.resolve("cpuinfo"), "processor\t: 0\nflags\t\t: " + flags + "\nbugs\t\t:\n");
        assertThat(Qemu.virtualizes(cpuinfo)).isEqualTo(expected);
    }
}
