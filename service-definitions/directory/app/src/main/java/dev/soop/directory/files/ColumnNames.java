package dev.soop.directory.files;

import dev.soop.directory.entry.UserText;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** How surely the name of a column says that it holds a company's name or its website. */
final class ColumnNames {
    /** It has a fitting word among others, as in "Blog URL", so a person should look. */
    static final int POSSIBLE = 1;

    /** A general word, such as Title or URL. */
    static final int LIKELY = 2;

    static final int CLEAR = 3;
    static final int EXACT = 4;

    private static final Set<String> COMPANY = set("""
            company companies companys startup startups organization organisation org business firm venture employer
            entreprise societe firma unternehmen empresa compania azienda societa bedrijf selskap bedrift virksomhed
            foretag yritys yrityksen spolka sirket компания компании компанія стартап стартапа 公司 企业 会社 企業""");
    private static final Set<String> NAME = set("""
            name nom nombre nome naam navn namn nimi nazwa nazev denomination denominazione raison razon razao ragione
            companyname startupname orgname firmenname unternehmensname bedrijfsnaam firmanavn foretagsnamn название
            наименование назва 名称 公司名称 企业名称 会社名 企業名 社名 회사명 기업명""");
    private static final Set<String> TITLE = set("title titre titel titulo brand marque label key project");
    private static final Set<String> WEBSITE = set("""
            website websites homepage webpage webseite internetseite internetadresse siteweb siteinternet sitioweb
            paginaweb sitoweb websiteurl weburl webaddress webadresse hjemmeside nettside hemsida webbplats kotisivu
            kotisivut verkkosivu verkkosivut сайт вебсайт 网站 官网 网址 ホームページ ウェブサイト 홈페이지""");
    private static final Set<String> ADDRESS =
            set("url urls uri link lien enlace domain domaine dominio web www site sitio sito strona internet href");

    /** These change nothing in what a name means. Nor do numbers, and words of one or two letters. */
    private static final Set<String> FILLER = set("""
            the your what official main primary full legal operating operational trading trade registered display portfolio english del der des della social sociale
            officiel oficial comercial fantasia address adresse """);

    /** These say that a column is about something else. */
    private static final Set<String> OTHER = set("""
            blog logo image icon photo linkedin twitter facebook instagram youtube github crunchbase angellist wikipedia
            career careers jobs hiring source maps founder founders ceo contact investor investors parent acquirer
            former previous url size type description""");

    private static final Pattern IGNORED = Pattern.compile("[\\s\\p{Z}\\p{Cf}\"_-]");

    /** Objects of JSON that only group a company's own keys. */
    private static final Pattern WRAPPERS = Pattern.compile(
            "(?i)^((properties|fields|attributes|data|node|links|urls|profile|info|details|_source)\\.){1,5}");

    private ColumnNames() {}

    static int asName(String column) {
        List<String> words = words(column);
        if (bare(column).equals("name")) {
            return EXACT;
        }
        if (!has(words, COMPANY) && !has(words, NAME) && !has(words, TITLE)) {
            return 0;
        }
        if (words.stream().allMatch(word -> COMPANY.contains(word) || NAME.contains(word))) {
            return CLEAR;
        }
        boolean general =
                words.stream().allMatch(word -> COMPANY.contains(word) || NAME.contains(word) || TITLE.contains(word));
        return general || (has(words, COMPANY) && has(words, NAME) && !has(words, OTHER)) ? LIKELY : POSSIBLE;
    }

    static int asWebsite(String column) {
        List<String> words = words(column);
        if (bare(column).equals("website")) {
            return EXACT;
        }
        if (!has(words, WEBSITE) && !has(words, ADDRESS)) {
            return 0;
        }
        if (!words.stream()
                .allMatch(word -> WEBSITE.contains(word) || ADDRESS.contains(word) || COMPANY.contains(word))) {
            return POSSIBLE;
        }
        return has(words, WEBSITE) || has(words, COMPANY) ? CLEAR : LIKELY;
    }

    /** Whether nothing in its name speaks against a column that is full of home pages. */
    static boolean mayBeWebsite(String column) {
        List<String> words = words(column);
        words.removeAll(List.of("contact", "url"));
        return !has(words, OTHER) && (has(words, WEBSITE) || has(words, COMPANY) || asWebsite(column) != POSSIBLE);
    }

    /** Without case, spaces, and what stands for spaces. */
    static String bare(String column) {
        return IGNORED.matcher(column).replaceAll("").toLowerCase(Locale.ROOT);
    }

    /** Whether the sender's choice means this column. */
    static boolean isChosen(String column, String choice) {
        return bare(column.replace('.', ' ')).equals(bare(choice.replace('.', ' ')));
    }

    /** A column under an apostrophe is one that an export has marked as a free field. */
    private static List<String> words(String column) {
        List<String> words = new ArrayList<>();
        for (String word : UserText.words(
                column.startsWith("'") ? "" : WRAPPERS.matcher(column).replaceFirst(""))) {
            String before = words.isEmpty() ? "" : words.get(words.size() - 1);
            if (WEBSITE.contains(before + word) || COMPANY.contains(before + word)) {
                words.remove(before);
                words.add(before + word);
            } else if (!(before.equals("domain") && word.equals("name"))) {
                words.add(word);
            }
        }
        words.removeIf(word -> FILLER.contains(word) || word.matches("[0-9]+|(?!id|no|nr|hq)[a-z]{1,2}"));
        return words;
    }

    private static boolean has(List<String> words, Set<String> any) {
        return !Collections.disjoint(any, words);
    }

    private static Set<String> set(String words) {
        return Set.of(UserText.unaccented(words).split(" "));
    }
}
