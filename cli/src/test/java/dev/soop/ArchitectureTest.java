package dev.soop;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.soop")
            .that(resideOutsideOfPackage("dev.soop.mongodb.."));

    @Test
    void packagesDependOneWay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("command")
                .definedBy("dev.soop.command..")
                .layer("pipeline")
                .definedBy("dev.soop.pipeline..")
                .layer("deploy")
                .definedBy("dev.soop.deploy..")
                .layer("image")
                .definedBy("dev.soop.image..")
                .layer("means")
                .definedBy("dev.soop.smoke..", "dev.soop.provider..", "dev.soop.artifact..")
                .layer("vm")
                .definedBy("dev.soop.vm..")
                .layer("node")
                .definedBy("dev.soop.node..")
                .layer("definition")
                .definedBy("dev.soop.definition..")
                .whereLayer("command")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("pipeline")
                .mayOnlyBeAccessedByLayers("command")
                .whereLayer("deploy")
                .mayOnlyBeAccessedByLayers("command", "pipeline")
                .whereLayer("image")
                .mayOnlyBeAccessedByLayers("command")
                .whereLayer("means")
                .mayOnlyBeAccessedByLayers("command", "pipeline", "deploy", "image")
                .whereLayer("vm")
                .mayOnlyBeAccessedByLayers("command", "image", "means")
                .whereLayer("node")
                .mayOnlyBeAccessedByLayers("command", "pipeline", "deploy", "image", "means", "vm")
                .check(SOURCE);
        slices().matching("dev.soop.(*)..").should().beFreeOfCycles().check(SOURCE);
    }

    @Test
    void engineKnowsNoParticularProvider() {
        noClasses()
                .that()
                .resideOutsideOfPackage("dev.soop.provider..")
                .and()
                .resideOutsideOfPackage("dev.soop.image..")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.soop.provider.*..")
                .check(SOURCE);
    }
}
