/* The shapes and formats of the output, and hostile text in all of them and in the report. */
#include "support/reading.h"
#include "support/shell.h"

#include "fdj/base/memory.h"

#include <cJSON.h>
#include <string.h>

#define HEADER "left_id,right_id,decided_by,left_t,right_u\n"
#define MATCHES_OF_1 "1,x,judge,one,ex\n1,z,judge,one,zed\n"
#define MATCH_OF_3 "3,x,judge,three,ex\n"
#define LONE_LEFT "2,,,two,\n"
#define LONE_RIGHT ",y,,,why\n"

#define ATTACK                                                                                               \
    "</script><script>alert(1)</script><!--<img src=x onerror=alert(1)>{{script}}\x1B[2J\xE2\x80\xAE"

static struct shell sh;

static int tear_down(void **state)
{
    (void)state;
    shell_dispose(&sh);
    return 0;
}

static void assert_export(const char *arguments, const char *expected)
{
    shell_run(&sh, 0, "fdj export %s", arguments);
    assert_string_equal(buffer_text(&sh.out), expected);
}

TEST(two_tables_come_in_every_shape_and_format)
{
    scratch_file("l.csv", "id,t\n1,one\n2,two\n3,three\n");
    scratch_file("r.csv", "id,u\nx,ex\ny,why\nz,zed\n");
    scratch_file("k.csv", "left_id,right_id\n3,x\n1,z\n1,x\n");
    shell_run(&sh, 0, "fdj join l.csv r.csv --on same --judge key:k.csv --session two.fdj");
    assert_export("two.fdj", HEADER MATCHES_OF_1 MATCH_OF_3);
    assert_export("two.fdj --shape left", HEADER MATCHES_OF_1 LONE_LEFT MATCH_OF_3);
    assert_export("two.fdj --shape right", HEADER MATCHES_OF_1 MATCH_OF_3 LONE_RIGHT);
    assert_export("two.fdj --shape full", HEADER MATCHES_OF_1 LONE_LEFT MATCH_OF_3 LONE_RIGHT);
    assert_export("two.fdj --shape unmatched", HEADER LONE_LEFT LONE_RIGHT);
    assert_export("two.fdj --shape undecided", HEADER);
    assert_export("two.fdj --shape undecided --output-format json", "[\n]\n");
    assert_export(
        "two.fdj --shape unmatched -o o.JSONL && cat o.JSONL",
        "{\"left_id\":\"2\",\"right_id\":null,\"decided_by\":null,\"left_t\":\"two\",\"right_u\":null}\n"
        "{\"left_id\":null,\"right_id\":\"y\",\"decided_by\":null,\"left_t\":null,\"right_u\":\"why\"}\n");
    assert_export("two.fdj -o o.tsv && tr '\\t' , <o.tsv", HEADER MATCHES_OF_1 MATCH_OF_3);

    assert_export("two.fdj --bom", "\xEF\xBB\xBF" HEADER MATCHES_OF_1 MATCH_OF_3);
    assert_export("two.fdj --bom --shape undecided --output-format jsonl", "");

    scratch_file("overrule.txt", "overrule 1 z no a coincidence\noverrule 2 y yes\n");
    shell_run(&sh, 0, "fdj join two.fdj --script overrule.txt");
    assert_export("two.fdj", HEADER "1,x,judge,one,ex\n2,y,user,two,why\n" MATCH_OF_3);
    shell_run(&sh, 0, "fdj report two.fdj");
    assert_contains(buffer_text(&sh.out),
                    "\"verdict\":\"yes\",\"outcome\":\"no\",\"by\":\"user\",\"note\":\"a coincidence\"");
}

TEST(a_merged_row_takes_the_commonest_value_and_a_single_link_is_named)
{
    /* Two triangles joined by one match, a ring of four, a pair and a lone record. */
    scratch_file("m.csv", "id,t,u\na,Acme,\nb,Acme Ltd,x\nc,Acme,\nd,p,\ne,q,\nf,r,\n"
                          "g,ab,1\nh,abc,1\ni,xyz,1\nj,a,\nk,=1,\nl,=1,\nm,z,\n");
    scratch_file("mk.csv", "left_id,right_id\na,b\nb,c\na,c\nc,d\nd,e\ne,f\nd,f\ng,h\nh,i\ni,j\ng,j\nk,l\n");
    shell_run(&sh, 0, "fdj join m.csv --on same --judge key:mk.csv --recall 1 --session merged.fdj");
    assert_export("merged.fdj --shape merged",
                  "cluster,id,cluster_size,ids,single_link,disagreeing,record_t,record_u\n"
                  "1,a,6,\"a; b; c; d; e; f\",true,t,Acme,x\n2,g,4,\"g; h; i; j\",false,t,abc,1\n"
                  "3,k,2,\"k; l\",false,,'=1,\n4,m,1,m,false,,z,\n");
    assert_contains(buffer_text(&sh.err), "1 cluster is held together by a single match");
}

TEST(clusters_flag_those_held_together_by_a_chain)
{
    scratch_file("s.csv", "id,t\na,p\nb,q\nc,r\nd,s\ne,t\nf,u\ng,v\n");
    scratch_file("sk.csv", "left_id,right_id\na,g\ng,d\nb,e\nb,f\ne,f\n");
    shell_run(&sh, 0, "fdj join s.csv --on same --judge key:sk.csv --session self.fdj");
    assert_export("self.fdj --shape clusters", "cluster,id,cluster_size,links,chained,record_t\n"
                                               "1,a,3,1,true,p\n1,d,3,1,true,s\n1,g,3,2,true,v\n"
                                               "2,b,3,2,false,q\n2,e,3,2,false,t\n2,f,3,2,false,u\n"
                                               "3,c,1,0,false,r\n");
    assert_export("self.fdj --shape unmatched", "left_id,right_id,decided_by,left_t,right_t\nc,,,r,\n");
}

TEST(formulas_are_neutralised_but_numbers_and_ids_are_not)
{
    scratch_file(
        "f.csv",
        "name,id\n-1,=1+1\n@2,@SUM(A1)\n3,-2+3\n4,+cmd|x\n5,-12.5\n6,-1e-3\n7,\"a \"\"b\"\",\nc\"\n");
    scratch_file("none.csv", "left_id,right_id\n");
    shell_run(&sh, 0, "fdj join f.csv --left-id name --on same --judge key:none.csv --session f.fdj");
    assert_export("f.fdj --shape unmatched", "left_id,right_id,decided_by,left_id_2,right_id_2\n"
                                             "-1,,,'=1+1,\n@2,,,'@SUM(A1),\n3,,,'-2+3,\n4,,,'+cmd|x,\n"
                                             "5,,,-12.5,\n6,,,-1e-3,\n7,,,\"a \"\"b\"\",\nc\",\n");
    assert_contains(buffer_text(&sh.err), "the id @2 for a formula");
    shell_run(&sh, 0, "fdj export f.fdj --shape unmatched --raw");
    assert_contains(buffer_text(&sh.out), "\n-1,,,=1+1,\n");
    shell_run(&sh, 0, "fdj export f.fdj --shape unmatched --output-format jsonl");
    assert_contains(buffer_text(&sh.out), ":\"=1+1\"");
    assert_null(strstr(buffer_text(&sh.err), "formula"));
}

TEST(hostile_text_stays_text_in_the_report_the_json_and_the_messages)
{
    scratch_file("<img src=x>.csv", "id,<img src=y>\n<img a>," ATTACK "\nb,\"\\ \"\"\"\n");
    scratch_file("hk.csv", "left_id,right_id\n<img a>,b\n");
    shell_run(&sh, 0,
              "fdj join '<img src=x>.csv' --on '" ATTACK
              "' --judge key:hk.csv --session h.fdj -o h.json --summary hs.json");
    assert_null(strchr(buffer_text(&sh.err), '\x1B'));
    assert_null(strchr(shell_file(&sh, "hs.json"), '\x1B'));
    cJSON *rows = cJSON_Parse(shell_file(&sh, "h.json"));
    assert_string_equal(cJSON_GetStringValue(cJSON_GetArrayItem(cJSON_GetArrayItem(rows, 0), 3)), ATTACK);
    cJSON_Delete(rows);

    shell_run(&sh, 0, "fdj report h.fdj -o h.html");
    const char *page = shell_file(&sh, "h.html");
    const char *const never[] = {"<img", "<!--", "\x1B", "\xE2\x80\xAE", "http:", "https:"};
    for (size_t i = 0; i < COUNT_OF(never); i++)
        assert_null(strstr(page, never[i]));
    assert_int_equal(occurrences(page, "<script"), 2);
    assert_int_equal(occurrences(page, "</script"), 2);
    assert_int_equal(occurrences(page, "{{"), occurrences(page, "{{script}}"));
    const char *opening = "id=\"evidence\">";
    cJSON *evidence = cJSON_Parse(strstr(page, opening) + strlen(opening));
    const cJSON *records =
        cJSON_GetObjectItem(cJSON_GetArrayItem(cJSON_GetObjectItem(evidence, "tables"), 0), "records");
    assert_string_equal(cJSON_GetStringValue(cJSON_GetArrayItem(cJSON_GetArrayItem(records, 0), 1)), ATTACK);
    cJSON_Delete(evidence);
}

TEST(carried_columns_reach_the_output_and_can_be_added_later)
{
    scratch_file("cl.csv", "id,t,city\n1,one,Hull\n2,two,York\n");
    scratch_file("cr.csv", "id,t,tel\nx,ex,007\n");
    scratch_file("ck.csv", "l,r\n1,x\n");
    const char *join = "fdj join cl.csv cr.csv --on same --judge key:ck.csv --session c.fdj --columns t";
    shell_run(&sh, 0, "%s --left-carry city", join);
    assert_export("c.fdj", "left_id,right_id,decided_by,left_t,left_city,right_t\n1,x,judge,one,Hull,ex\n");
    shell_run(&sh, 0, "%s --carry rest && fdj verify c.fdj", join);
    assert_export("c.fdj --shape left", "left_id,right_id,decided_by,left_t,left_city,right_t,right_tel\n1,x,"
                                        "judge,one,Hull,ex,007\n2,,,two,York,,\n");
    scratch_sql("c.fdj", "UPDATE documents SET content = '{\"columns\":[\"a\"],\"rows\":[[\"b\"]]}' WHERE "
                         "name = 'carried/left'");
    shell_refuses(&sh, 2, "fdj export c.fdj", "damaged");
}

TEST(a_workbook_keeps_text_as_text)
{
    scratch_file("x.csv", "id,t\n007,=1+1\n08,\"<&> _x0041_ \1\n😀\"\n");
    scratch_file("xk.csv", "l,r\n007,08\n");
    shell_run(&sh, 0,
              "fdj join x.csv --on same --judge key:xk.csv --session x.fdj --shape clusters -o x.xlsx");
    assert_reading(scratch_path("x.xlsx").text,
                   .table = "id|cluster|cluster_size|links|chained|record_t\n007|1|2|1|FALSE|=1+1\n08|1|2|1|"
                            "FALSE|<&> _x0041_ \1\n😀");
    shell_run(&sh, 0, "fdj export x.fdj --shape clusters --output-format xlsx | cmp - x.xlsx");
    shell_run(&sh, 0,
              "printf 'id,t\\n007,a\\n08,%%040000d\\n' 1 >x.csv && fdj join x.csv --on same --judge "
              "key:xk.csv --session y.fdj");
    shell_refuses(&sh, 2, "fdj export y.fdj -o y.xlsx", "at most 32,767 characters");
    shell_run(&sh, 1, "test -e y.xlsx");
}

/* The session is given the note that release 1.0 made on such a folder. */
TEST(a_folder_begun_by_the_first_release_resumes_with_its_records)
{
    const char *join = "fdj join notes --on same --judge key:nk.csv --session n.fdj";
    scratch_file("nk.csv", "l,r\na.txt,b.txt\n");
    shell_run(&sh, 0,
              "mkdir notes && echo a >notes/a.txt && echo b >notes/b.txt && %s && echo c >notes/c.html",
              join);
    shell_refuses(&sh, 2, join, "other records");
    scratch_sql(
        "n.fdj",
        "UPDATE tables SET notes = '[\"notes: 1 file left out, not being .txt, .md or .pdf: c.html\"]'");
    shell_run(&sh, 0, "%s --shape full", join);
    assert_string_equal(buffer_text(&sh.out),
                        "left_id,right_id,decided_by,left_text,right_text\na.txt,b.txt,judge,a,b\n");
    assert_contains(buffer_text(&sh.err), "keeping the records that fdj 1.0 read");
    scratch_file("notes/a.txt", "changed");
    shell_refuses(&sh, 2, join, "other records");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_tables_come_in_every_shape_and_format),
        cmocka_unit_test(a_merged_row_takes_the_commonest_value_and_a_single_link_is_named),
        cmocka_unit_test(clusters_flag_those_held_together_by_a_chain),
        cmocka_unit_test(formulas_are_neutralised_but_numbers_and_ids_are_not),
        cmocka_unit_test(hostile_text_stays_text_in_the_report_the_json_and_the_messages),
        cmocka_unit_test(carried_columns_reach_the_output_and_can_be_added_later),
        cmocka_unit_test(a_workbook_keeps_text_as_text),
        cmocka_unit_test(a_folder_begun_by_the_first_release_resumes_with_its_records),
    };
    return cmocka_run_group_tests(tests, NULL, tear_down);
}
