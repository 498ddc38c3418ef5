from rmes_xl.cli import main

main()
