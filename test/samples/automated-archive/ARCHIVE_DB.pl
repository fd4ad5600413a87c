%FILES = (

# A made-up archive, edited by hand.
17 => {
    Title => 'The Keeper's Stair',
  Author => 'Wren, Zoë',
    Email => 'wren@example.org, zoe@example.org',
    Summary => 'One; two
three',
    Rating => 'PG',
    Category => 'Drama, It&#39;s Complicated',
    Pairing => 'Keeper/Miller',
    Mood => 'Wistful',
    PrintTime => '1043625600',
    Date => '01/02/99',
    Location => '5/stair',
    FileType => 'html',
},
18 => {
    Title => 'Plain',
    Author => 'Wren',
    EmailAuthor => 'another.wren@example.org',
    Mood => 'Dry',
    Date => '01/02/99',
    Location => '5/plain',
    FileType => 'none',
},
19 => {
    Title => 'Elsewhere',
    Author => 'Wren',
    Email => 'wren@example.org',
    Date => 'last spring',
    LocationURL => 'http://elsewhere.example.org/tale.html',
},
20 => {
    Title => { half => {
},
21 => {
    Title => 'Gone',
    Author => 'Wren',
    Email => 'wren@example.org',
    Location => '5/gone',
    FileType => 'html',
},
);
1;
