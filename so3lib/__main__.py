"""The command line: `so3lib book [DIR]` builds the site, `so3lib lab [DIR]` opens its notebooks."""

import argparse
import sys
from pathlib import Path

from so3lib._book import extra, interrupt, layout
from so3lib._book.build import BuildError, Site, alone_in, build, current_site
from so3lib._book.lab import open_lab
from so3lib._book.notebooks import folder


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="so3lib",
        description="Read or run the book on the Fisher distribution on SO(3). Both commands "
        "first copy the chapters into DIR, and never overwrite a file that you have changed.",
    )
    commands = parser.add_subparsers(dest="command", required=True)
    book = commands.add_parser("book", help="run the chapters and build the site")
    book.add_argument("--fresh", action="store_true", help="run unchanged chapters again too")
    lab = commands.add_parser(
        "lab",
        help="build the notebooks and open them in JupyterLab",
        epilog="Other options go to JupyterLab, after DIR: --no-browser, --port=8890, ...",
        allow_abbrev=False,
    )
    for command in (book, lab):
        command.add_argument(
            "directory",
            metavar="DIR",
            nargs="?",
            type=Path,
            help=f"default: the current folder if it holds the book, or else {layout.FOLDER}",
        )
    return parser


def main(argv: list[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    argv = sys.argv[1:] if argv is None else argv
    lab_options: list[str] = []
    if argv[:1] == ["lab"] and not {"-h", "--help"} & set(argv):
        # Split at the first option, or the 8890 of `lab --port 8890` would be taken for DIR.
        first = next((i for i, word in enumerate(argv) if word.startswith("-")), len(argv))
        argv, lab_options = argv[:first], argv[first:]
    arguments = _parser().parse_args(argv)

    if missing := extra.missing_modules(arguments.command):
        print(
            f"so3lib {arguments.command} needs the so3lib[book] extra ({missing[0]} is missing). "
            f"Install it with\n\n    {extra.install_line()}\n",
            file=sys.stderr,
        )
        return 1

    directory = (arguments.directory or layout.default_directory()).expanduser().resolve()
    try:
        extra.repository()  # refuse a bad address before any page is run
        site, front = _prepare(directory, arguments)
        if arguments.command == "lab":
            return open_lab(directory, site.folder, front, lab_options)
    except (OSError, BuildError, extra.AddressError) as error:
        print(f"so3lib: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(f"\n{interrupt.MESSAGE}", file=sys.stderr)
        return interrupt.STATUS
    # A reader's pages may be older than the rest, and get a site regardless. Ours must be clean.
    if site.warned and directory == layout.SOURCE:
        print("\nThe book has the errors or warnings shown above.", file=sys.stderr)
        return 1
    remark = ", with the warnings shown above" if site.warned else ""
    print(f"\nThe book is ready{remark}. Open\n\n    {(site.folder / 'index.html').as_uri()}\n")
    return 0


def _prepare(directory: Path, arguments: argparse.Namespace) -> tuple[Site, Path | None]:
    """Bring the sources, the site and the notebooks up to date. Give the site and the front one."""
    kept = layout.lay_out(directory, layout.SOURCE)
    for name in kept:
        print(f"Keeping your version of {name}")
    with alone_in(directory):
        site = current_site(directory) if arguments.command == "lab" else None
        if site is None:
            print("Building what is missing or out of date ...", flush=True)
            site = build(directory, fresh=arguments.command == "book" and arguments.fresh)
        notebooks = folder.deliver(site.folder, directory / folder.FOLDER)
    if kept and (left_out := layout.pages_left_out(site.folder, kept, layout.SOURCE)):
        print(f"Not in the book until you add them to _toc.yml: {', '.join(left_out)}")
    for name in notebooks.kept:
        print(f"Keeping your version of {folder.FOLDER}/{name}")
    if notebooks.kept:
        print("For a fresh copy of a notebook, rename or delete yours and run this command again.")
    return site, notebooks.front


if __name__ == "__main__":
    sys.exit(main())
