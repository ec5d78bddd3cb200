package dev.soop.e2e.model;

import static java.util.stream.Collectors.joining;

import dev.soop.e2e.Ledger;
import dev.soop.e2e.Rigs;
import dev.soop.e2e.Sandbox;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * A random sequence of changes and accidents on local nodes, which must match a model after each step. The system
 * properties soop.model.steps and soop.model.seed choose the long form.
 */
class ModelIT {
    private static final int STEPS = Integer.getInteger("soop.model.steps", 80);
    private static final long SEED = Long.getLong("soop.model.seed", 1);

    @RegisterExtension
    final Sandbox soop = new Sandbox();

    @Test
    void exitCodesAreTrueAndNoDataOrSecretGoesWithoutConsent() {
        Rigs.program("busybox");
        Ledger.install(soop);
        Model model = new Model();
        RealNodes real = new RealNodes(soop);
        RandomUser user = new RandomUser(soop, real, model, new Random(SEED));
        try {
            while (user.steps().size() < STEPS) {
                user.step();
                real.assertAsIn(model);
                user.storeNotes();
            }
        } catch (AssertionError | RuntimeException e) {
            List<String> steps = user.steps();
            throw new AssertionError(
                    "-Dsoop.model.seed=%d failed at the last of these steps (+ marks who then stored a note):%n%s%s"
                            .formatted(
                                    SEED,
                                    IntStream.range(0, steps.size())
                                            .mapToObj(index -> "%4d. %s%n".formatted(index + 1, steps.get(index)))
                                            .collect(joining()),
                                    e),
                    e);
        }
        System.out.printf("model: seed %d, %d steps, %s%n", SEED, STEPS, user.exits());
    }
}
