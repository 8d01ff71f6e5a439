from tests.support.service import ok
from tests.web.figures import HOSTILE, column, file_of, money


def choose(tab, name, text):
    tab.page.locator("[type=file]").set_input_files(file_of(name, text))
    tab.settle()


def store(tab, button, outcome):
    tab.press(button)
    tab.panel("upload").get_by_text(outcome).wait_for()
    tab.settle()


def test_a_dropped_table_is_shown_first_and_stored_on_request(tab, server):
    tab.expected_statuses = {422}  # while the kind of file is worked out
    tab.open("data")
    built_in = ok(server.client.get("/v1/mortality-tables/iam-2012-basic"))["rates"]
    assert column(tab.traces("table"), "y") == column(built_in.values(), "q")
    curve = ok(server.client.get("/v1/yield-curves/us-treasury"))
    assert tab.traces("curve")[0]["y"] == column(curve["points"], "rate")

    rates = [round(0.01 * 1.1**year, 6) for year in range(40)]
    text = "age,male qx\n" + "".join(f"{60 + year},{q}\n" for year, q in enumerate(rates))
    dropped = tab.page.evaluate_handle(
        """(text) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "Our Table 2026.csv"));
            return transfer;
        }""",
        text,
    )
    tab.page.locator(".drop-zone").dispatch_event("drop", {"dataTransfer": dropped})
    assert tab.settle().stats("upload")["Ages"] == "60 to 99"
    assert server.client.get("/v1/mortality-tables/our-table-2026").status_code == 404
    store(tab, "Store it", "Stored as our-table-2026, version 1.")
    assert tab.traces("table")[0]["y"] == rates

    choose(tab, "bad.csv", text.replace("62,", "62,x"))
    tab.enter({"upload.kind": "A mortality table"})
    assert "Line 4" in tab.panel("upload").get_by_role("alert").inner_text()


def test_quotes_are_previewed_stored_and_charted(tab):
    tab.expected_statuses = {422}
    tab.open("data")
    rows = [("2012-08-15", HOSTILE, 500), ("2012-08-15", "B", 540), ("2026-08-21", "B", 650)]
    text = "date,insurer,monthly_income,age\n" + "".join(f"{d},{i},{m},65\n" for d, i, m in rows)
    choose(tab, "quotes.csv", text)
    tab.enter({"upload.kind": "Insurers' quotes"})
    assert "sex" in tab.error("upload.hint.sex")
    tab.enter({"upload.hint.sex": "Male"})
    assert column(tab.rows("upload"), 0) == [HOSTILE, "B", "B"]
    store(tab, "Store it", "Stored 3 quotes.")
    assert [round(rate, 6) for rate in tab.traces("history")[0]["y"]] == [0.0624, 0.078]
    assert tab.stats("history")["Median payout rate"] == "7.80%"


def test_a_book_is_followed_to_its_download(tab, server):
    tab.open("data")
    choose(tab, "book.csv", "id,age,sex,annual_income\nA,67,m,12000\nB,72,f,8400\nC,old,f,1\n")
    store(tab, "Value the book", "being valued")
    with tab.page.expect_download() as download:
        tab.press("Download")
    [job] = ok(server.client.get("/v1/jobs"))["items"]
    result = server.client.get(f"/v1/jobs/{job['id']}/result")
    assert download.value.path().read_bytes() == result.content
    figures = tab.settle().stats("books")
    assert figures["Present value"] == money(job["summary"]["present_value"])
    assert (figures["Policies"], figures["Rejected"]) == ("3", "1")
    assert tab.traces("books")[0]["y"] == column(job["summary"]["expected_payments"], "amount")
    tab.press("Remove")
    tab.page.get_by_text("No books yet").wait_for()
