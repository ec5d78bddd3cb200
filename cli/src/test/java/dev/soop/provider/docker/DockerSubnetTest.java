package dev.soop.provider.docker;

import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashSet;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DockerSubnetTest {
    @Test
    void everyHostAddressIsGivenOnceAndThenTheSubnetIsFull() {
        DockerSubnet subnet = new DockerSubnet("192.168.16.248/29");
        Set<String> taken = new HashSet<>();
        IntStream.range(0, 5).forEach(index -> taken.add(subnet.addressFor("web-" + index, taken)));

        assertThat(taken)
                .isEqualTo(IntStream.rangeClosed(250, 254)
                        .mapToObj(last -> "192.168.16." + last)
                        .collect(toSet()));
        assertThatThrownBy(() -> subnet.addressFor("web-6", taken)).hasMessageContaining("no address left for web-6");
    }
}
