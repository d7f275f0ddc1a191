"""`ucp-opt schema`: the JSON Schema with which an editor completes and checks a problem file."""

from argparse import ArgumentParser, Namespace


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("-o", "--output", metavar="FILE", help="write it to this new file")


def run(args: Namespace) -> None:
    from importlib.resources import files

    from ucp_opt.io.text.files import write_atomically

    text = files("ucp_opt").joinpath("problem.schema.json").read_text("utf-8")
    if args.output:
        write_atomically(args.output, text, overwrite=False)
    else:
        print(text, end="")
